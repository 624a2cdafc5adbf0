"""The model for nodes that are clearly at levels: each follows one logical rule, with errors."""
