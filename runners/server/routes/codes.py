"""Barcodes, drawn for printing, and read for the browsers that cannot read them."""

import asyncio
from typing import Annotated

import numpy as np
import zxingcpp
from fastapi import APIRouter, Body, Query, Request
from pydantic import Field

from larrey.ontology.errors import refusal
from larrey.runners.server.routes.asking import COMMANDER, FILE, HOSPITAL, RESPONDER, only

router = APIRouter(prefix="/api", tags=["codes"])
_Texts = Annotated[list[Annotated[str, Field(min_length=1, max_length=500)]], Body(max_length=2000)]


@router.post("/codes", **only(COMMANDER))
def draw_codes(texts: _Texts) -> list[list[str]]:
    """For each text, the rows of its QR code, with 1 for a dark module and no margin."""
    codes = (zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="Q") for text in texts)
    images = (np.array(code.to_image(add_quiet_zones=False)) for code in codes)
    return [["".join("0" if shade else "1" for shade in row) for row in image] for image in images]


@router.post("/scan", **only(COMMANDER, RESPONDER, HOSPITAL, more=FILE))
async def scan_picture(request: Request, width: Annotated[int, Query(ge=1, le=4096)]) -> list[str]:
    """The texts of the codes in a picture that is sent as rows of grey bytes. The picture is not kept."""
    pixels = await request.body()
    if not pixels or len(pixels) % width or len(pixels) // width > 4096:
        raise refusal("body", f"should be up to 4096 rows of {width} bytes")
    found = await asyncio.to_thread(zxingcpp.read_barcodes, np.frombuffer(pixels, np.uint8).reshape(-1, width))
    return [each.text for each in found]
