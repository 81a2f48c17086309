"""What the reports of many units say together: an order's ZIP, and a model's scatter."""
