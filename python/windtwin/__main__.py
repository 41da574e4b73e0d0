from windtwin._cli import main

main()
