"""How much wrong code the tests catch. Run `make mutation`."""
