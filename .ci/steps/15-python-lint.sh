# Python passes ruff, and mypy --strict.
pip_install ruff==0.17.8 mypy==2.5.0 numpy==2.4.6 xxhash==4.1.0
project_files '*.py' | xargs .venv/bin/ruff check
# One folder at a time, since modules import those beside them. Tests need no annotations.
project_files '*.py' | grep -Ev '(^|/)tests/' | xargs -n 1 dirname | sort -u | while read -r folder; do
    .venv/bin/mypy --strict --ignore-missing-imports "$folder"/*.py
done
