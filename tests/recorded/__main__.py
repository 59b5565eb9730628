from tests.recorded.runs import record

record()
