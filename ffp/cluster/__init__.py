"""Many runs, or one run on many cores, on Ray. Nothing else imports it."""
