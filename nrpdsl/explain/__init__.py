"""Why a ward has no roster, and why a request was refused."""
