"""The collector, which reads a stand's instruments and posts to the lab. It needs no Django."""
