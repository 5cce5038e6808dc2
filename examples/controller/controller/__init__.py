"""An os-ken controller that asks AdmissionControl for the path of each flow. Read flows.py first.

docs/guides/switches.md walks through it.
"""
