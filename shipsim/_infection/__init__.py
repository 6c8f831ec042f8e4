"""How infection passes between people, given their contacts and stays."""
