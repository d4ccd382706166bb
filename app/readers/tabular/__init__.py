"""What the readers of tables share: a sheet's layout, the choices made, and the faults found."""
