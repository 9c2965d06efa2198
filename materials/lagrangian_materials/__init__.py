"""The bundled constitutive models."""
