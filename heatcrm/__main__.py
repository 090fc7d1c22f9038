from heatcrm.cli import main

main()
