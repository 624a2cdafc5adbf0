#!/usr/bin/env python
from doems_site.cli import main

if __name__ == "__main__":
    main()
