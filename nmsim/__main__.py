from nmsim.cli import main

main(prog_name="nmsim")
