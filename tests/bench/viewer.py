#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""A Qt program that fills the screen with the photograph that it is given, under a caption."""

import sys

from PyQt6.QtCore import QRect, Qt
from PyQt6.QtGui import QColor, QGuiApplication, QImage, QPainter, QPaintEvent, QRasterWindow


class Window(QRasterWindow):
    def paintEvent(self, event: QPaintEvent) -> None:
        painter, bar = QPainter(self), QRect(0, self.height() - 24, self.width(), 24)
        painter.drawImage(0, 0, QImage(sys.argv[1]).scaledToWidth(
            self.width(), Qt.TransformationMode.SmoothTransformation))
        painter.fillRect(bar, QColor("white"))
        painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, "Espresso: 93 °C, 9 bar, 27 s")
        print("painted", flush=True)


application = QGuiApplication(sys.argv)
window = Window()
window.showFullScreen()
application.exec()
