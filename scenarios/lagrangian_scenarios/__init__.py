"""The bundled scenarios and verification cases, written on the public API."""
