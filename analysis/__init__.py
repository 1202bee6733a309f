"""From a request to its checked results. `pipeline` joins the folders here."""
