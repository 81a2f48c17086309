"""`blowerlab recover`: the way back in when email or single sign-on cannot help."""

import argparse

from blowerlab.cli import CommandError, lab


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("email", metavar="EMAIL", help="the address that the person signs in with")
    parser.add_argument(
        "--second-factor", action="store_true", help="also remove their second factor"
    )
    parser.add_argument(
        "--unlink", action="store_true", help="also forget their single sign-on account"
    )


def run(args: argparse.Namespace) -> int:
    lab.open_lab()
    from blowerlab.accounts.models import User
    from blowerlab.accounts.passwords import recovery_link
    from blowerlab.core.errors import RefusedError

    try:
        person = User.objects.get_by_natural_key(args.email)
        link = recovery_link(person, second_factor=args.second_factor, unlink=args.unlink)
    except User.DoesNotExist:
        raise CommandError(f"no one has the address {args.email}.") from None
    except RefusedError as error:
        raise CommandError(str(error)) from None
    print(f"{person} can choose a new password here, once, within an hour:\n{link}")
    return 0
