"""`ogive serve`, whose pages also keep a list of their script errors: python -m tests.phones.server ARGUMENTS

WebKit's driver can neither read the console nor run a script before the page's own.
"""

import gzip
import sys

from explorer.cli import main
from explorer.serving.files import Asset, static_files

# In the tab's storage, which outlasts a reload.
RECORDER = b"""
;{
  const note = (what) => (sessionStorage.errors = `${sessionStorage.errors ?? ""}${location.pathname}: ${what}\\n`);
  addEventListener("error", ({ message, target }) => note(message ?? `no ${target.src ?? target.href}`), true);
  addEventListener("unhandledrejection", ({ reason }) => note(reason));
  console.error = (...parts) => note(parts.join(" "));
}
"""

if __name__ == "__main__":
    # Every page runs this file first.
    content = static_files()["display.js"].content.replace(b'"use strict";', b'"use strict";' + RECORDER, 1)
    static_files()["display.js"] = Asset(gzip.compress(content), "recording")
    sys.exit(main())
