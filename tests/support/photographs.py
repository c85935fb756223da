"""Codes as a camera sees them: turned, tilted, blurred, noisy and unevenly lit. ZXing writes them."""

import numpy as np
import zxingcpp
from scipy import ndimage

WIDTH, HEIGHT = 640, 480


def printed(text, kind="QRCode", **options):
    """0 for ink and 1 for paper, with a margin."""
    code = zxingcpp.create_barcode(text, getattr(zxingcpp.BarcodeFormat, kind), **options)
    return np.array(code.to_image()) / 255


def photograph(sheet, seed=0, width=340, turn=0.0, tilt=0.0, blur=0.8, noise=4):
    """Rows of grey bytes. `width` is the sheet's in pixels; with a `tilt` of 0.2 its far side is a fifth smaller."""
    chance = np.random.default_rng(seed)
    y, x = np.mgrid[:HEIGHT, :WIDTH] - np.array([HEIGHT, WIDTH])[:, None, None] / 2
    axis = chance.uniform(0, 2 * np.pi)
    scale = sheet.shape[1] / width / (1 + tilt * (x * np.cos(axis) + y * np.sin(axis)) / width / 2)
    along, across = x * np.cos(turn) + y * np.sin(turn), y * np.cos(turn) - x * np.sin(turn)
    places = [across * scale + sheet.shape[0] / 2 - 0.5, along * scale + sheet.shape[1] / 2 - 0.5]
    paper = ndimage.gaussian_filter(ndimage.map_coordinates(sheet, places, order=0, mode="grid-constant", cval=1), blur)
    light = 170 + 120 * x / WIDTH
    return np.clip((0.15 + 0.85 * paper) * light + chance.normal(0, noise, x.shape), 0, 255).astype(np.uint8)


def record(path, frame):
    """Writes a still as the film that Chromium's fake camera plays."""
    colourless = bytes([128]) * (frame.size // 2)
    path.write_bytes(
        b"YUV4MPEG2 W%d H%d F10:1 Ip A1:1 C420jpeg\nFRAME\n" % (WIDTH, HEIGHT) + frame.tobytes() + colourless
    )
