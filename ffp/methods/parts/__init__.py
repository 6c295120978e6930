"""Parts of our methods that other people's methods may call."""
