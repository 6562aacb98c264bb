"""``python -m felt_inverse``: the command, for when its script is not on the PATH."""

from felt_inverse.cli.main import main

if __name__ == "__main__":
    main()
