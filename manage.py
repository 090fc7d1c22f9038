#!/usr/bin/env python
from heatcrm.cli import main

if __name__ == "__main__":
    main()
