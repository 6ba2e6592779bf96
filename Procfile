web: exec python -m explorer serve --host 0.0.0.0 --port $PORT --no-browser
