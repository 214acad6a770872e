"""How a chart is drawn. `report/charts.py` says what each one shows."""
