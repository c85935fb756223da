from datetime import UTC, datetime, timedelta

import pytest

from larrey.agents.transports import certificates
from larrey.ontology.errors import InputError
from larrey.runners.server.listening import generated_tls


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_on_a_spare_machine_the_authority_is_kept_and_a_name_that_it_lacks_is_refused(tmp_path, caplog):
    generated_tls(tmp_path, ["Larrey.lan", "first"], ["Larrey.lan"])
    assert "there is a new authority" in caplog.text
    before = contents(tmp_path)
    generated_tls(tmp_path, ["larrey.lan", "spare"], ["larrey.lan"])
    assert "the certificate is kept; it is for Larrey.lan, first, localhost, 127.0.0.1, ::1, not spare" in caplog.text
    with pytest.raises(InputError, match=r"not 10\.0\.0\.2; move .* away for a new one"):
        generated_tls(tmp_path, ["10.0.0.2"], ["10.0.0.2"])
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("days", "is_kept", "words"), [(10, True, "expires on"), (-1, False, "expired on")])
def test_a_certificate_is_replaced_only_when_it_has_expired(tmp_path, caplog, monkeypatch, days, is_kept, words):
    with monkeypatch.context() as patch:
        patch.setattr(certificates, "_DAYS", days)
        generated_tls(tmp_path, ["first"], [])
    before, files = contents(tmp_path), generated_tls(tmp_path, ["localhost"], [])
    assert (contents(tmp_path) == before, words in caplog.text) == (is_kept, True)
    assert "first" in certificates.names_in(files.certificate)
    assert certificates.end_of(files.certificate) > datetime.now(UTC) + timedelta(1)


def test_a_damaged_certificate_is_refused_and_left_alone(tmp_path):
    generated_tls(tmp_path, ["first"], []).certificate.write_text("cut short")
    with pytest.raises(InputError, match="is not a certificate"):
        generated_tls(tmp_path, ["first"], [])
