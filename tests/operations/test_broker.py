from queue import Empty

import pytest
from kombu import Connection


@pytest.fixture
def queue(tmp_path):
    options = {"folder": str(tmp_path)}
    transport = "blowerlab.operations.broker:Transport"
    with Connection(transport=transport, transport_options=options) as connection:
        yield connection.SimpleQueue("jobs", no_ack=True)


def test_messages_arrive_once_and_in_order(queue):
    for number in range(5):
        queue.put(number)
    assert [queue.get_nowait().payload for _ in range(5)] == [0, 1, 2, 3, 4]
    with pytest.raises(Empty):
        queue.get_nowait()


def test_a_message_cut_short_does_not_block_the_next(queue, tmp_path):
    queue.put("whole")
    (tmp_path / "jobs/0-cut.json").write_text('{"body": ')
    assert queue.get_nowait().payload == "whole"
    assert queue.qsize() == 0
