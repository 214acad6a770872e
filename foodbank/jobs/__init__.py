"""The work itself. Each job joins the intake, the store and the model."""
