from larrey.runners.cli import main

main()
