"""One query behind the results page, its CSV and its JSON: criteria → matches → rows."""
