"""Street maps and the fastest ways through them."""
