from office.api.models import ApiToken

__all__ = ["ApiToken"]
