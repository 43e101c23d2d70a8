"""Stage 4: cells become numbers, dates and names, and each row gets its auction."""
