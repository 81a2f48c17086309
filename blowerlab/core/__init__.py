"""What every app shares: form fields, template tags, charts, uploads and the change history."""
