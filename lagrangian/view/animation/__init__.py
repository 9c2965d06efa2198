"""The movie and the viewer.

VTK draws the mesh alone (`scene`). Everything around it is a Pillow picture with a clear hole (`dashboard`):
that is far cheaper on software OpenGL, and VTK would read a `$` or `|` in a user's name as mathematics.
"""
