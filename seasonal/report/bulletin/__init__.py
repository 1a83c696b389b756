"""The bulletin for the public: one or two A4 pages of PDF."""

from seasonal.report.bulletin.pages import bulletin_pages, bulletin_pdf

__all__ = ["bulletin_pages", "bulletin_pdf"]
