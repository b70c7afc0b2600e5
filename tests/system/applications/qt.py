#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Fills the screen with red, and prints its keys and touches."""

import sys

from PyQt6.QtGui import QColor, QGuiApplication, QPainter, QRasterWindow


class Window(QRasterWindow):
    def paintEvent(self, event):
        QPainter(self).fillRect(event.rect(), QColor("red"))

    def keyPressEvent(self, event):
        print("key", "Left" if event.key() == 0x1000012 else event.key(), flush=True)

    def mousePressEvent(self, event):
        print("touch", round(event.position().x()), round(event.position().y()), flush=True)


application = QGuiApplication(sys.argv)
window = Window()
window.showFullScreen()
application.exec()
