"""A network for the controller to run in. The controller uses nothing from here."""
