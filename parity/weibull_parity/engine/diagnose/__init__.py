"""Why a port differs from R: causes, fixes and observations."""
