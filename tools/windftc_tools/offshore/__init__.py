"""The sea, the barge and the jacket: what both engines need to know about them."""
