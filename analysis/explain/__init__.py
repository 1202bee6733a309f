"""What `rpp explain` shows: checked bounds per line and procedure, and the proof in words."""
