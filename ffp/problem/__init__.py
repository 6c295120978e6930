"""The problem itself: graphs, instances, strategies, the referee and simple bounds."""
