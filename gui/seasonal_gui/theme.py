"""Colours and shapes, in light and dark."""

from dataclasses import asdict, dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication, QWidget


@dataclass(frozen=True)
class Colours:
    page: str
    card: str
    side: str
    ink: str
    muted: str
    rule: str
    accent: str
    on_accent: str
    info: str
    good: str
    warning: str
    error: str
    error_ink: str
    contrast: str
    faint: str


LIGHT = Colours(
    *("#f4f6f8", "#ffffff", "#e8edf1", "#1f2933", "#56626e", "#cdd5dc", "#14639e", "#ffffff"),
    *("#e2eef8", "#e0f2e9", "#fcf0d6", "#fce6e4", "#b3261e", "#d9730d", "#87929d"),
)
DARK = Colours(
    *("#1b2026", "#252c34", "#14181d", "#e6eaee", "#a3aeb9", "#414b56", "#6cb4ee", "#0d1b27"),
    *("#1f3447", "#1e3a2f", "#44381b", "#4a2524", "#ff9d94", "#f0a04b", "#7d8894"),
)

_SHEET = """
QLabel[look="title"] {{ font-size: 16pt; font-weight: 600; }}
QLabel[look="brand"] {{ font-size: 14pt; font-weight: 600; color: {accent}; padding: 4px 10px 10px; }}
QLabel[look="heading"] {{ font-weight: 600; }}
QLabel[look="muted"] {{ color: {muted}; }}
QLabel[look="help"] {{ color: {muted}; font-size: 8pt; }}
QLabel[look="error"] {{ color: {error_ink}; }}
QLabel[look="reading"] {{ background: #1f2933; color: white; border-radius: 4px; padding: 3px 7px; }}
QFrame[look="card"] {{ background: {card}; border: 1px solid {rule}; border-radius: 8px; }}
QFrame[look="drop"] {{ background: {card}; border: 2px dashed {rule}; border-radius: 12px; }}
QFrame[look="side"] {{ background: {side}; }}
QFrame[look="info"] {{ background: {info}; border-radius: 6px; }}
QFrame[look="good"] {{ background: {good}; border-radius: 6px; }}
QFrame[look="warning"] {{ background: {warning}; border-radius: 6px; }}
QFrame[look="fault"] {{ background: {error}; border-radius: 6px; }}
QListWidget[look="steps"] {{ background: transparent; border: none; outline: none; font-size: 11pt; }}
QListWidget[look="steps"]::item {{ padding: 9px 8px; border-radius: 6px; margin: 1px 0; }}
QListWidget[look="steps"]::item:hover {{ background: {card}; }}
QListWidget[look="steps"]::item:selected {{ background: {accent}; color: {on_accent}; }}
QListWidget[look="steps"]::item:focus {{ border: 1px solid {ink}; }}
QListWidget, QTableWidget, QPlainTextEdit {{ border: 1px solid {rule}; border-radius: 6px; }}
QListWidget::item {{ padding: 4px; }}
QTableWidget::item {{ padding: 0 8px 0 5px; }}
QListWidget::item:selected, QTableWidget::item:selected {{ background: {accent}; color: {on_accent}; }}
QHeaderView::section {{ background: {card}; color: {muted}; border: none; border-bottom: 1px solid {rule};
    padding: 5px 8px; }}
QPushButton {{ background: {card}; border: 1px solid {rule}; border-radius: 6px; padding: 5px 12px; }}
QPushButton:hover, QPushButton:focus {{ border-color: {accent}; }}
QPushButton:checked {{ background: {info}; border-color: {accent}; }}
QPushButton:disabled {{ color: {muted}; background: {page}; }}
QPushButton[look="primary"]:enabled {{ background: {accent}; color: {on_accent}; border-color: {accent}; }}
QPushButton[look="primary"]:focus {{ border-color: {ink}; }}
QPushButton[look="link"] {{ background: transparent; border: 1px solid transparent; color: {accent};
    padding: 3px 4px; text-align: left; }}
QPushButton[look="link"]:focus {{ border-color: {accent}; }}
QPushButton[look="warning"] {{ background: {warning}; border-color: {contrast}; }}
QPushButton[look="small"] {{ padding: 2px 0; min-width: 26px; }}
QPushButton[menu="true"] {{ padding-right: 22px; }}
QPushButton::menu-indicator {{ subcontrol-position: right center; right: 7px; }}
QLineEdit {{ background: {card}; border: 1px solid {rule}; border-radius: 4px; padding: 3px 4px; }}
QLineEdit:focus {{ border-color: {accent}; }}
QCheckBox::indicator:unchecked, QListWidget::indicator:unchecked {{ background: {card}; border: 1px solid {faint};
    border-radius: 2px; width: 12px; height: 12px; }}
QScrollArea {{ border: none; }}
QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 10px; }}
QScrollBar:horizontal {{ height: 10px; }}
QScrollBar::handle {{ background: {rule}; border-radius: 4px; margin: 1px; min-height: 30px; min-width: 8px; }}
QScrollBar::handle:horizontal {{ min-height: 8px; min-width: 30px; }}
QScrollBar::handle:hover {{ background: {faint}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QTabWidget::pane {{ border: none; padding-top: 8px; }}
QTabBar::tab {{ background: transparent; color: {muted}; padding: 6px 12px; border-bottom: 2px solid {rule}; }}
QTabBar::tab:selected {{ color: {ink}; border-bottom-color: {accent}; }}
QTabBar::tab:focus {{ background: {info}; }}
QProgressBar {{ background: {rule}; border: none; border-radius: 4px; max-height: 8px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 4px; }}
QSplitter::handle {{ background: transparent; }}
"""


def colours() -> Colours:
    """Those in use, for widgets that paint themselves."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def apply_theme(window: QWidget, name: str) -> None:
    """`name` is "light", "dark" or "system"."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT
    role, palette = QPalette.ColorRole, QPalette(QColor(theme.card), QColor(theme.page))
    for colour, roles in (
        (theme.ink, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.card, (role.Base, role.ToolTipBase)),
        (theme.page, (role.AlternateBase,)),
        (theme.faint, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.muted))
    # Fusion is the one style that follows a palette on every system.
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    window.setStyleSheet(_SHEET.format(**asdict(theme)))


def icon() -> QIcon:
    """Three tercile bars."""
    picture = QPixmap(64, 64)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        for at, (colour, height) in enumerate((("#a6611a", 24), ("#8a8f94", 38), ("#01857a", 58))):
            painter.fillRect(2 + 21 * at, 61 - height, 18, height, QColor(colour))
    return QIcon(picture)
