"""JupyterLab's settings for the book, in `make lab` and on Binder."""

from pathlib import Path

c = get_config()  # noqa: F821
c.MappingKernelManager.transport_encryption = "auto"
c.LabApp.custom_css = True
c.ServerApp.tornado_settings.update({"static_custom_path": [str(Path(__file__).parent / "custom")]})
