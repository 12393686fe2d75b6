"""The venues' names, and the one-letter codes that TAQ and the SIPs give them."""

_CODES = {
    "N": "NYSE",
    "Z": "BZX",
    "J": "EDGA",
    "T": "NASDAQ",  # on tapes A and B
    "Q": "NASDAQ",  # on tape C
    "P": "ARCA",
    "Y": "BYX",
    "K": "EDGX",
    "B": "BX",
    "X": "PSX",
    "V": "IEX",
    "A": "AMEX",
    "M": "CHX",
    "D": "FINRA",
    "C": "NSX",
    "I": "ISE_STOCK",  # ISE itself is the options exchange
    "W": "CBSX",
    "L": "LTSE",
    "U": "MEMX",
    "H": "MIAX",
    # A venue's place here is its node's number, which digests depend on. So add at the end.
    "G": "24X",
    "F": "TXSE",
}

# Where off-exchange trades are reported: in a recording, and in nmsim's own market.
OFF_EXCHANGE = ("FINRA", "TRF")

SIP_CODES = ("S", "E")  # CTA and UTP themselves

VENUES: tuple[str, ...] = tuple(dict.fromkeys(_CODES.values()))


def parse_venue(text: str) -> str:
    """The venue that a TAQ code or a name stands for."""
    name = _CODES.get(text.upper(), text.upper())
    if name not in VENUES:
        raise ValueError("is not a known exchange code")
    return name


def parse_exchange_code(text: str) -> str:
    """As `parse_venue`, but any other letter is an exchange that has opened since."""
    code = text.upper()
    if len(code) == 1 and "A" <= code <= "Z" and code not in (*_CODES, *SIP_CODES):
        return unknown_venue(code)
    return parse_venue(text)


def unknown_venue(code: str) -> str:
    return f"EX_{code}"
