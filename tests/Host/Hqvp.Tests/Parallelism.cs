// These tests mostly wait for brokers and heartbeats, so one thread for each core would leave a small machine idle.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
