<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-stopout">
    <comment>Stopout project</comment>
    <icon name="stopout"/>
    <glob pattern="*.stopout"/>
  </mime-type>
</mime-info>
