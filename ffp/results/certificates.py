"""certificates/RUN_ID.cert.gz: the proofs of a folder's bounds, where they are kept."""

from pathlib import Path

from ffp.support.files import write_bytes

CERTIFICATES_FOLDER = "certificates"


def certificate_path(folder: Path, run_id: str) -> Path:
    return folder / CERTIFICATES_FOLDER / f"{Path(run_id).name}.cert.gz"


def keep_certificate(folder: Path, run_id: str, packed: bytes | None) -> None:
    """Without one, that of an earlier attempt goes, as it would not fit the new row."""
    if packed is None:
        certificate_path(folder, run_id).unlink(missing_ok=True)
        return
    write_bytes(certificate_path(folder, run_id), packed)
