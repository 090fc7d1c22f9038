"""The component editor. It shows the tariff file's fields and reads them by the same rules."""
