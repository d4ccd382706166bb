"""Each calculator, declared once for both the `calc` command and the Calculators page."""
