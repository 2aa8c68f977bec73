# MeshLab, trimesh, assimp and Draco get the right values from conversions between all formats.
build_debug
command -v assimp draco_encoder | wc -l | grep -qx 2 || apt_install assimp-utils draco
pip_install pymeshlab==2025.7.post1 trimesh==5.2.5 DracoPy==2.2.0 pillow==13.0.0 numpy==2.4.6 lxml==6.2.1 networkx==3.6.1
# MeshLab's readers are plugins that load only where these libraries are, even without a screen.
ldconfig -p | grep -cE 'lib(GL|OpenGL|glib-2.0)\.so\.[01] ' | grep -qx 3 || apt_install libgl1 libopengl0 libglib2.0-0
.venv/bin/python .ci/readers/check.py "$target/debug/meshz"
