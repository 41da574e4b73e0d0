"""Tables, whatever saved them, and SCADA."""
