"""Problems with known answers, solved through the public API."""
