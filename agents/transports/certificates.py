"""Certificates for servers on a network that has no public authority."""

import ipaddress
import secrets
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID

AUTHORITY = "ca.pem"
#: The longest that phones accept.
_DAYS = 820
LAST_MONTH = timedelta(30)
_PEM = serialization.Encoding.PEM


def certificate_files(folder: Path, domain: str) -> tuple[Path, Path]:
    return folder / f"{domain}_cert.pem", folder / f"{domain}_key.pem"


def write_certificate(folder: Path, domain: str = "localhost", names: Sequence[str] = ()) -> None:
    """For `names`, or else the domain. The authority's key is thrown away, so trusting it trusts this server alone."""
    authority_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    issuer, subject = (
        x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name[:64])])
        for name in (f"Larrey authority {secrets.token_hex(4)}", domain)
    )
    now = datetime.now(UTC)

    def signed(name: x509.Name, own: ec.EllipticCurvePrivateKey, *extensions: x509.ExtensionType) -> bytes:
        is_authority = own is authority_key
        usage = x509.KeyUsage(True, False, False, False, False, is_authority, is_authority, False, False)
        builder = (
            x509.CertificateBuilder(issuer, name, own.public_key(), x509.random_serial_number())
            .not_valid_before(now - timedelta(days=2))
            .not_valid_after(now + timedelta(days=_DAYS))
            .add_extension(x509.BasicConstraints(is_authority, None), critical=True)
            .add_extension(usage, critical=True)
            .add_extension(x509.SubjectKeyIdentifier.from_public_key(own.public_key()), critical=False)
            .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(authority_key.public_key()), False)
        )
        for extension in extensions:
            builder = builder.add_extension(extension, critical=False)
        return builder.sign(authority_key, hashes.SHA256()).public_bytes(_PEM)

    authority = signed(issuer, authority_key)
    addresses = x509.SubjectAlternativeName([_named(name) for name in names or [domain]])
    own = signed(subject, key, addresses, x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]))
    certificate_file, key_file = certificate_files(folder, domain)
    key_file.touch(mode=0o600)
    key_file.write_bytes(key.private_bytes(_PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
    (folder / AUTHORITY).write_bytes(authority)
    certificate_file.write_bytes(own + authority)


def serves(certificate_file: Path, names: Sequence[str]) -> bool:
    """Whether the certificate is there, has all the names, and lasts another month."""
    if not certificate_file.is_file():
        return False
    return not names_missing(certificate_file, names) and end_of(certificate_file) > datetime.now(UTC) + LAST_MONTH


def names_in(certificate_file: Path) -> list[str]:
    listed = _read(certificate_file).extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    return [str(each.value) for each in listed]


def names_missing(certificate_file: Path, names: Sequence[str]) -> list[str]:
    listed = {each.lower() for each in names_in(certificate_file)}
    return [name for name in names if str(_named(name).value).lower() not in listed]


def end_of(certificate_file: Path) -> datetime:
    return _read(certificate_file).not_valid_after_utc


def _read(certificate_file: Path) -> x509.Certificate:
    return x509.load_pem_x509_certificates(certificate_file.read_bytes())[0]


def _named(name: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(name))
    except ValueError:
        return x509.DNSName(name.encode("idna").decode())
