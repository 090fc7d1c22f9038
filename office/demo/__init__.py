"""An invented group of suppliers with history, dated relative to today."""
