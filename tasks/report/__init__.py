"""Reports and exports of stored runs: HTML, charts, Excel and text. No model has code here."""
