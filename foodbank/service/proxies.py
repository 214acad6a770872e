"""Keep requests to our own server away from a proxy, and all others going through it.

NO_PROXY does the first. But on Windows and macOS, Python ignores the proxy in the system's settings
as soon as any such variable is set, and notifications then cannot leave an office. So the system's
proxy is copied into the variables first.
"""

import os
import re
import subprocess
import sys
import urllib.request

_WINDOWS_SETTINGS = r"Software\Microsoft\Windows\CurrentVersion\Internet Settings"
# NO_PROXY can hold a host or the end of one, as in "*.example.org", but no other pattern.
_HOST_OR_DOMAIN = re.compile(r"\*?([\w.-]+)", re.ASCII)


def bypass_for(host: str) -> None:
    """Set the variables so that this process and its children reach `host` with no proxy."""
    direct = (os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or "").split(",")
    if not urllib.request.getproxies_environment():
        system_proxies = urllib.request.getproxies()
        for scheme in system_proxies.keys() & {"http", "https"}:
            os.environ[f"{scheme}_proxy"] = system_proxies[scheme]
        if system_proxies:
            patterns = map(_HOST_OR_DOMAIN.fullmatch, _system_exceptions())
            direct += [pattern[1] for pattern in patterns if pattern]
    if direct == ["*"]:  # It means every host only while it stands alone.
        return
    hosts = ",".join(dict.fromkeys(filter(None, [*direct, host])))
    os.environ.update(NO_PROXY=hosts, no_proxy=hosts)


def _system_exceptions() -> list[str]:
    """Return the hosts that the system's settings say to reach with no proxy."""
    try:
        if sys.platform == "win32":
            import winreg

            with winreg.OpenKey(winreg.HKEY_CURRENT_USER, _WINDOWS_SETTINGS) as key:
                exceptions, _ = winreg.QueryValueEx(key, "ProxyOverride")
            return [host.strip() for host in exceptions.split(";")]
        if sys.platform == "darwin":
            settings = subprocess.run(["scutil", "--proxy"], capture_output=True, text=True).stdout
            # The exceptions are the one numbered list in it, with lines such as "0 : *.local".
            return re.findall(r"^\s*\d+ : (\S+)$", settings, re.MULTILINE)
    except OSError:
        pass
    return []
