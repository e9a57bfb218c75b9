"""What a load set needs of a user's deck."""

from windftc.core.errors import CaseError
from windftc_tools.case.schema import Case
from windftc_tools.engines.own_deck.supervision import check_supervision
from windftc_tools.formats.input_file import InputFile
from windftc_tools.loads.measure import BEAMDYN_ROOTS
from windftc_tools.turbines.own_deck import BEAMDYN, LIBRARY, OwnDeck, require

NO_YAW_CONTROL = 0  # YCMode


def check_load_deck(deck: OwnDeck, case: Case) -> None:
    check_supervision(deck, case)
    if deck.structure.flag("YawDOF"):
        _check_heading_holds(deck)
    if deck.main.number("CompElast") == BEAMDYN:
        for blade in (1, 2, 3):
            file = InputFile(deck.main.file(f"BDBldFile({blade})"))
            if lacking := file.lacking_outputs(list(BEAMDYN_ROOTS.values())):
                raise CaseError(
                    f"{file.path}: OutList: the load cases need the moments at the blade's root. "
                    f"Add {' and '.join(lacking)} to the first list."
                )


def _check_heading_holds(deck: OwnDeck) -> None:
    """ServoDyn's spring holds the nacelle at YawNeut, from which a yaw drive starts too."""
    servo, off = deck.servo, "so the load cases would not get their yaw errors"
    require(servo, "YCMode", [NO_YAW_CONTROL, LIBRARY], f"the deck steers the nacelle, {off}")
    if servo.number("YawSpr") <= 0:
        cause = f"nothing holds the nacelle, {off}. Give it a stiffness, or set YawDOF to False."
        raise servo.error("YawSpr", cause)
    if servo.number("YawNeut") != (first := deck.structure.number("NacYaw")):
        cause = f"the nacelle would swing here from NacYaw, {off}. Set it to {first:g}."
        raise servo.error("YawNeut", cause)
