"""Takes commands from the user, or from a pipe."""

from lab.commands import HELP, Commands
from lab.system import LabError


def run(commands: Commands) -> None:
    print(HELP)
    while True:
        try:
            line = input("lab> ")
        except EOFError:
            return
        if line.strip() == "exit":
            return
        try:
            commands.run(line)
        except LabError as error:
            print(f"error: {error}")
