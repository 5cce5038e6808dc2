"""Reads the options and starts os-ken.

This stands in for osken-manager, which swaps Python's threads for green ones. gRPC needs real threads.
"""

import argparse
import logging

from os_ken import cfg
from os_ken.base.app_manager import AppManager

from controller.app import Settings

parser = argparse.ArgumentParser(prog="controller", formatter_class=argparse.ArgumentDefaultsHelpFormatter)
parser.add_argument("--server", default="127.0.0.1:50051", help="the server's gRPC address")
parser.add_argument("--domain", default="switches", help="the domain whose plan this controller writes")
parser.add_argument("--capacity", type=int, default=10, help="the Mbit/s that may be granted on each link, each way")
parser.add_argument("--ttl", type=int, default=60, help="the seconds that a lease lasts unless it is renewed")
options = parser.parse_args()
if options.capacity < 1 or options.ttl < 3:
    parser.error("--capacity must be at least 1, and --ttl at least 3")
settings = Settings(options.server, options.domain, options.capacity, options.ttl)

logging.basicConfig(format="    controller: %(message)s")
logging.getLogger("controller").setLevel(logging.INFO)

manager = AppManager.get_instance()
manager.load_apps(["controller.app", "os_ken.topology.switches", "os_ken.app.ofctl.service"])
cfg.CONF(args=["--observe-links", "--ofp-listen-host=127.0.0.1", "--ofp-tcp-listen-port=6653"], default_config_files=[])
manager.instantiate_apps(settings=settings)
manager.applications["Controller"].run()
