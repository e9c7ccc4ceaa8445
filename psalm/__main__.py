from psalm.cli.main import main

main()
