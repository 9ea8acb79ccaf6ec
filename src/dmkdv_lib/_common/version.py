"""The one place that states the release."""

VERSION = "1.4.0"
