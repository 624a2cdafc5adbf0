"""What pages share: forms, links, typeset notation and pictures."""
