"""Models and estimators that diagnosers and compensators share. They see measurements alone."""
