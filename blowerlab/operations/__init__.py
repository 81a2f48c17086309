"""Running a lab: its data folder, processes, health checks and backups."""
